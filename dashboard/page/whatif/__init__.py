"""What if…: questions that change the scenario in one step, and the answer in a sentence."""
