"""Someone is absent: repairs to every published plan that counts on them, published together."""
