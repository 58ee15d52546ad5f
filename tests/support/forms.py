"""Submitting a page's form as a browser would."""

from lxml import html


def submit(client, url, changes=(), page=None, **buttons):
    """Post the main form of `page`, or of the page at `url`, with `changes` typed into it."""
    form = html.fromstring((page or client.get(url)).text).xpath("//*[@id='content']//form")[0]
    data = {}
    for name, value in form.form_values():
        data.setdefault(name, []).append(value)
    return client.post(url, {**data, **dict(changes), **buttons}, follow=True)


def notes_beside(page, field):
    """The messages that directly follow a field."""
    cell = html.fromstring(page.text).xpath("//*[@name=$name]/..", name=field)[0]
    following = cell.getnext()
    return following.text_content() if following is not None and following.tag == "p" else ""


def typed(page, field):
    return html.fromstring(page.text).xpath("//*[@name=$name]", name=field)[0].value


def here(page):
    return page.request["PATH_INFO"]


def confirmed(client, url, changes=(), **buttons):
    """Fill a form in, have its effect shown, and confirm that."""
    shown = submit(client, url, changes, action="preview")
    return submit(client, url, buttons, shown, action="confirm")
