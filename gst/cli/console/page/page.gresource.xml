<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/objectaudio/console">
    <file>console.css</file>
    <file>dom.js</file>
    <file>icon.svg</file>
    <file>index.html</file>
    <file>link.js</file>
    <file>main.js</file>
    <file>mixing.js</file>
    <file>pitch.js</file>
    <file>setup.js</file>
    <file>strips.js</file>
  </gresource>
</gresources>
