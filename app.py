import streamlit as st

from optlab.ui.widgets.navigation import lifespan, routes, show_page


def main() -> None:
    show_page()


if __name__ == "__main__":  # run as a plain script, as Streamlit's AppTest does
    main()
else:
    app = st.App(main, routes=routes(), lifespan=lifespan)
