"""The reader's language: catalogues, and texts and dates put into it."""
