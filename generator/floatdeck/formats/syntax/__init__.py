"""The text machinery that every module's file shares: words, lines, tables and templates."""
