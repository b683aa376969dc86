"""What must be shown, with a module for each kind of check."""
