"""What every layer shares: errors, limits, deadlines and file reading."""
