"""The generalized food-web model of Gross and Feudel, as in Awender (2023), section 4.3."""
