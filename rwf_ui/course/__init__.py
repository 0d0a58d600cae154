"""The course: lessons that are played on the other pages."""
