const all = selector => [...document.querySelectorAll(selector)];
const filter = document.getElementById('filter');
const rows = all('#rules tbody tr').map(row => {
  const cells = [...row.cells].map(cell => cell.textContent.toLowerCase());
  return { row, group: cells[0], text: cells.join(' ') };
});
let selected = null;

function showRules() {
  if (!filter) return;
  const words = filter.value.toLowerCase().split(/\s+/);
  const group = selected?.dataset.group;
  for (const rule of rows) {
    rule.row.hidden = Boolean(group && rule.group !== group) || !words.every(word => rule.text.includes(word));
  }
  const shown = rows.filter(rule => !rule.row.hidden).length;
  document.getElementById('count').textContent = `${shown} of ${rows.length} rules${group ? `, in ${group}` : ''}`;
}

function select(node) {
  selected = node === selected ? null : node;
  const near = new Set([selected?.id]);
  for (const edge of all('.edge')) {
    const ends = [edge.dataset.from, edge.dataset.to];
    const touches = ends.includes(selected?.id);
    edge.classList.toggle('faded', Boolean(selected) && !touches);
    if (touches) ends.forEach(id => near.add(id));
  }
  all('.node').forEach(other => other.classList.toggle('faded', Boolean(selected) && !near.has(other.id)));
  showRules();
}

for (const node of all('.group')) {
  node.addEventListener('click', () => select(node));
  node.addEventListener('keydown', event => event.key === 'Enter' && select(node));
}
filter?.addEventListener('input', showRules);
document.getElementById('fit')?.addEventListener('change', event =>
  document.getElementById('diagram').classList.toggle('fit', event.target.checked));
showRules();
