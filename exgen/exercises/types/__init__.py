"""One module for each exercise type; exgen.topics.registry lists them."""
