"""A package that has nothing but its imports, two of which close cycles."""
