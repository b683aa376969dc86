"""What is offered besides verdicts. No feature imports another."""
