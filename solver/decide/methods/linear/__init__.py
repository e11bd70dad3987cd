"""The method `linear`: languages as unions of linear sets."""
