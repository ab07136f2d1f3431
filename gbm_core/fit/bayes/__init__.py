"""One linear step: the prior, the noise, and the evidence that weighs them."""
