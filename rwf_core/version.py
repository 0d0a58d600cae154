"""The program's version. Raise it whenever `auto` changes: sweep files record it beside each result."""

VERSION = "2.1.0"
