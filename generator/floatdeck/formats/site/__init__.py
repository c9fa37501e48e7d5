"""Sites as people have them: YAML, tables, workbooks, scatter diagrams and hourly series."""
