"""Working the replay page, and reading it."""

TROUBLE = 0xD5, 0x5E, 0x00


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def click_node(page, address):
    x, y = page.evaluate("address => spots[address]", address)
    box = page.locator("#map").bounding_box()
    page.mouse.click(box["x"] + x, box["y"] + y)


def rows(page, which="tr:not(.withdrawn)"):
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.locator(f"#table tbody {which}").evaluate_all(cells)


def as_shown(table):
    return [[to, str(hops), f"{cost:.6g}", via] for to, hops, cost, via in table]


def pixels_of(page, red, green, blue):
    count = """colour => {
        const map = document.getElementById("map");
        const copy = new OffscreenCanvas(map.width, map.height).getContext("2d");
        copy.drawImage(map, 0, 0);
        const pixels = new Uint32Array(copy.getImageData(0, 0, map.width, map.height).data.buffer);
        const [wanted] = new Uint32Array(new Uint8Array(colour).buffer);
        return pixels.filter(pixel => pixel == wanted).length;
    }"""
    return page.evaluate(count, [red, green, blue, 255])
