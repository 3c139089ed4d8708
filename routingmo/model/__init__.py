"""Problems and plans: plain data, validated once."""
