"""Our own learners, `compact` and `vote`. Each starts from A-CVRC's rules. Not public."""
