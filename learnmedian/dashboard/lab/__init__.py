"""The Drift lab's scenario under the visitor's hands: gestures, history, handles and sidebar."""
