//! What an editor needs: highlighting, completion and help.
