import { html } from 'hono/html';

type Html = ReturnType<typeof html>;

const page = (content: Html): Html => html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sandbox Club</title>
<style>
  :root { color-scheme: light dark; background: Canvas; font: 16px/1.5 system-ui, sans-serif }
  main { max-width: 28rem; margin: 4rem auto; padding: 0 1rem }
  a { display: inline-block; padding: 0.5rem 0.9rem; border-radius: 0.5rem; background: #14532d; color: white; text-decoration: none }
</style>
<main>${content}</main>
</html>`;

export const homePage = (offer: string, request: string): Html =>
  page(html`<h1>Sandbox Club</h1>
<p>Everyone is a member here. The card has a name, a number, a date of birth and a level.</p>
<p><a href="${offer}">Get a membership card</a></p>
<p>The door needs your level, and would like your name. Each link works once: reload this page for new ones.</p>
<p><a href="${request}">Show it at the door</a></p>`);

export const doorPage = (claims: [string, unknown][]): Html =>
  page(html`<h1>Come in</h1>
<p>The door checked your card, and saw only this:</p>
<ul>${claims.map(([name, value]) => html`<li>${name}: ${value}</li>`)}</ul>
<p><a href="/">Back to the club</a></p>`);
