"""Tables, and how they are typeset."""
