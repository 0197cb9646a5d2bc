"""What a plan scores, which rules it breaks and what it means for people."""
