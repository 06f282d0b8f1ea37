"""Problems and traces turned into scenes, figures and links. Nothing here imports Streamlit."""
