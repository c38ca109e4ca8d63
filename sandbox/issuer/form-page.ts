// The issuer's web form. It shows nothing that a visitor sent.

export const COUNTRIES = { US: 'United States', DE: 'Germany', KE: 'Kenya', MX: 'Mexico' };

function page(content: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sandbox identity check</title>
<style>
  :root { color-scheme: light dark; background: Canvas; font: 16px/1.5 system-ui, sans-serif }
  main { max-width: 26rem; margin: 4rem auto; padding: 0 1rem }
  form, label { display: grid; gap: 0.4rem }
  form { gap: 1rem }
  select, button { font: inherit; padding: 0.5rem 0.75rem; border-radius: 0.5rem; border: 1px solid GrayText }
  button { background: Canvas; color: CanvasText; cursor: pointer }
  button[value="pass"] { background: #3f3cbb; color: white; border-color: transparent }
</style>
<main>${content}</main>
</html>`;
}

const options = Object.entries(COUNTRIES).map(([code, name]) => `<option value="${code}">${name}</option>`);

export const FORM_PAGE = page(`<h1>Identity check</h1>
<p>This is the sandbox, so nothing is really checked. A real provider would ask for a document here.</p>
<form method="post">
  <label>Country of residence <select name="country">${options.join('')}</select></label>
  <button name="outcome" value="pass">Submit</button>
  <button name="outcome" value="fail">Fail the check</button>
</form>`);

export const DONE_PAGE = page('<h1>Thank you</h1><p>You can close this tab and go back to your wallet.</p>');
