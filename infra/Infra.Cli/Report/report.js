const all = selector => [...document.querySelectorAll(selector)];
const filter = document.getElementById('filter');
const rows = all('#rules tbody tr').map(row => {
  const cells = [...row.cells].map(cell => cell.textContent.toLowerCase());
  return { row, group: cells[0], text: cells.join(' ') };
});
let selected = null;

function show() {
  const words = filter.value.toLowerCase().split(/\s+/);
  for (const rule of rows) {
    rule.row.hidden = Boolean(selected && rule.group !== selected) || !words.every(word => rule.text.includes(word));
  }
  const shown = rows.filter(rule => !rule.row.hidden).length;
  document.getElementById('count').textContent = `${shown} of ${rows.length} rules${selected ? `, in ${selected}` : ''}`;
  drawMatrix(selected, words);
}

function select(group) {
  selected = group === selected ? null : group;
  const id = all('.group').find(node => node.dataset.group === selected)?.id;
  const near = new Set([id]);
  for (const edge of all('.edge')) {
    const ends = [edge.dataset.from, edge.dataset.to];
    edge.classList.toggle('faded', Boolean(selected) && !ends.includes(id));
    if (ends.includes(id)) ends.forEach(end => near.add(end));
  }
  all('.node').forEach(other => other.classList.toggle('faded', Boolean(selected) && !near.has(other.id)));
  show();
}

for (const node of all('.group')) {
  node.addEventListener('click', () => select(node.dataset.group));
  node.addEventListener('keydown', event => event.key === 'Enter' && select(node.dataset.group));
}
filter.addEventListener('input', show);
document.getElementById('fit')?.addEventListener('change', event =>
  document.getElementById('diagram').classList.toggle('fit', event.target.checked));
show();
