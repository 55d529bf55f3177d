"""What a card is made of: plots, tables, labels and markup."""
