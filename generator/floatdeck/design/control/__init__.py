"""Tuning ROSCO."""
