"""Links, examples and chart style that several pages use, without Streamlit."""
