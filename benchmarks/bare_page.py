"""The yardstick for the app: one control and one Plotly line."""

import plotly.graph_objects as go
import streamlit as st

st.title("Bare page")
st.plotly_chart(go.Figure(go.Scatter(y=[0, st.number_input("Height", value=1.0, format="%g"), 0])))
