"""Reading LaTeX as this field writes it. A formula is read correctly, or the error says where reading stopped."""
