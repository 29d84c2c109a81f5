"""The hot loop of the strengths that choose among equally good rankings."""
