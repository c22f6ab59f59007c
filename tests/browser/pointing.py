def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def cell(page, name):
    return page.locator(f'[data-cell="{name}"]')


def figure(page, metric):
    return page.locator(f'[data-metric="{metric}"] b')
