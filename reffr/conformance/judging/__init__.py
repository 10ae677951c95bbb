"""What is right: the judges of degrees, reducts and rule sets, for `check` and `verify`."""
