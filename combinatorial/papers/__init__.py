"""The methods of published papers, as their authors state them."""
