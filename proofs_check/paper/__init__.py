"""What Meister and Kleinberg's 2021 preprint asserts, and what we add to it, as declarative claims."""
