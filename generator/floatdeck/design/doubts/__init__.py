"""What is doubtful in a case: values that make no sense, keys without effect, and why a design fails."""
