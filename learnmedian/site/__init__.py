"""Writes the course as static files, which need no Python and no other host.

The site is one HTML file, whose query names a *page*, such as a lesson, and that page's choices.
Each combination of choices has a *view*: a reel with the words around it, in a file that is fetched
when it is shown. `pages` lists them, `views` draws them, `build` puts them together, and `folder`
writes them.
"""
