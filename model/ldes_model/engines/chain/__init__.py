"""An interior-point method whose time and memory are linear in the number of intervals."""
