"""The tables of docs/performance.md, which performance.py prints. Each module measures one subject."""
