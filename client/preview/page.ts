import { randomBytes } from 'node:crypto';
import { Uri, type Webview } from 'vscode';
import { pageBody } from './page-body.js';

export function pageHtml(webview: Webview, extension: Uri): string {
  const nonce = randomBytes(16).toString('base64');
  const address = (file: string): string => webview.asWebviewUri(Uri.joinPath(extension, 'dist', file)).toString();
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; font-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
<link rel="stylesheet" href="${address('preview.css')}">
</head>
<body>${pageBody}
<script nonce="${nonce}" src="${address('preview.js')}"></script>
</body>
</html>`;
}
