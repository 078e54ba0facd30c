"""Giving the Your data page files, and taking files from it."""

from playwright.sync_api import expect

from learnmedian.planning import advice

# The page as it waits for a file, without planning for the sample first.
NO_TABLE = "Your_data?upload=own"


def upload(visitor, name, text, label=""):
    """To the first uploader, or to the one whose label has these words."""
    uploader = visitor.page.get_by_test_id("stFileUploader").filter(has_text=label).first
    uploader.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def download(visitor, button, path):
    with visitor.page.expect_download() as started:
        visitor.press(button)
    started.value.save_as(path)
    return path


def expect_answer(visitor, answer):
    headline = visitor.page.locator(".st-key-answer")
    recommended, *reasons = advice.answer(answer)
    expect(headline).to_contain_text(" ".join(reasons))
    expect(headline).to_contain_text(recommended)
    return visitor.settle()
