<?xml version="1.0"?>
<!-- A line of 32 loudspeakers for wfsdecode, 0.15 m apart and 2 m ahead. Here x is to the front, and y to the left. -->
<asdf>
  <reproduction_setup>
    <linear_array number="32">
      <first><position x="2" y="2.325"/><orientation azimuth="180"/></first>
      <last><position x="2" y="-2.325"/></last>
    </linear_array>
  </reproduction_setup>
</asdf>
