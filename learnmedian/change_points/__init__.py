"""Whether, when and how much a stream changed. docs/changes.md has the method.

The package is not called `changes`, because importing it would then replace the public function
`learnmedian.changes`.
"""
