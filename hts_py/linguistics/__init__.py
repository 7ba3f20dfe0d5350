"""Phones, utterances, their contexts and the questions asked of them."""
