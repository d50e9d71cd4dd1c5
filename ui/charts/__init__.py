"""Plotly figures. Nothing here touches Streamlit."""
