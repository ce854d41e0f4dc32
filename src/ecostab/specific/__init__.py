"""Specific models: differential equations given by their named gain and loss processes."""
