"""Mixed-integer programs, by branch and cut. Floats search, and only the bounds are exact."""
