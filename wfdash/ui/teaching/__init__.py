"""The Compare, Model fit, Simulate, Step through and Lessons views."""
