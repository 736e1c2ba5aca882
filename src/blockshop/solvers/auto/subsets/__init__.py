"""Proofs and bounds for plants with links and routes. docs/plant-proofs.md explains them."""
