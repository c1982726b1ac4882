// What a user does in VS Code, and what they can see there.

export function workbench(page) {
  const preview = page.frameLocator('iframe.webview').frameLocator('#active-frame');
  const quickInput = page.locator('.quick-input-widget');
  const pick = async (text, label = text) => {
    await quickInput.locator('input').fill(text);
    await quickInput.locator('.monaco-list-row', { hasText: label }).first().click();
  };
  const command = async (title) => {
    await page.keyboard.press('F1');
    await pick(`>${title}`, title);
  };
  const lines = page.locator('.editor-instance .view-lines').first();
  return {
    preview,
    pick,
    command,
    lines,
    node: (name) => preview.locator(`.node[data-name="${name}"]`),
    async open(file) {
      await page.keyboard.press('F1');
      await pick(file);
      await page.locator('.tab.active', { hasText: file }).first().waitFor();
      await page.locator('.codelens-decoration a').first().waitFor();
    },
    async goTo(line, column = 1) {
      await page.keyboard.press('F1');
      await quickInput.locator('input').fill(`:${line}:${column}`);
      await page.keyboard.press('Enter');
    },
    async openPreview() {
      await page.locator('.editor-actions [aria-label^="Open Preview to the Side"]').click();
      await preview.locator('.node').first().waitFor();
    },
    async closeAll() {
      if (await page.locator('.debug-toolbar').isVisible()) await command('Debug: Stop');
      await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
      for (let left = await page.locator('.tab').count(); left > 0; left--) await command('View: Revert and Close Editor');
    },
    text: async () => (await lines.locator('.view-line').evaluateAll((rows) => rows.sort((a, b) => a.offsetTop - b.offsetTop).map((row) => row.textContent))).join('\n').replaceAll('\u00a0', ' '),
    lenses: async () => (await page.locator('.codelens-decoration').allTextContents()).join('\n').replaceAll('\u00a0', ' '),
    /** The marked places in the picture. */
    pictured: async () => Object.fromEntries(await preview.locator('.node.place').evaluateAll((nodes) =>
      nodes.map(({ dataset }) => [dataset.name, Number(dataset.tokens)]).filter(([, tokens]) => tokens > 0))),
    /** The marked places in the Variables view. */
    variables: async () => Object.fromEntries(await page.locator('.debug-variables .monaco-list-row[aria-level="2"]').evaluateAll((rows) =>
      rows.map((row) => [row.querySelector('.name')?.textContent.replace(/\s*[=:]\s*$/, ''), Number(row.querySelector('.value')?.textContent)]).filter(([, tokens]) => tokens > 0))),
  };
}
