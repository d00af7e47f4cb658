"""What the user has chosen and loaded. No widgets."""
