"""The subcommands of `rwf-lab`. None of them imports Streamlit until it serves the app."""
