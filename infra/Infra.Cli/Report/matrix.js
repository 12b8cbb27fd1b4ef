const flows = JSON.parse(document.getElementById('flows').textContent);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const describe = cell => `${cell.from} → ${cell.to}: ${cell.traffic}${cell.peers ? ` (${cell.peers})` : ''}, ${cell.state}`;

// Only the rows and columns that have a flow are drawn, and a run of empty cells is one element.
function drawMatrix(group, words) {
  const cells = flows.cells.filter(cell =>
    (!group || cell.from === group || cell.to === group) && words.every(word => describe(cell).toLowerCase().includes(word)));
  const [sources, destinations] = ['from', 'to'].map(end => {
    const present = new Set(cells.map(cell => cell[end]));
    return flows.names.filter(name => present.has(name));
  });
  const column = new Map(destinations.map((name, index) => [name, index]));
  const bySource = new Map(sources.map(name => [name, []]));
  cells.forEach(cell => bySource.get(cell.from).push(cell));
  const hasRoom = destinations.length <= 10;
  const heading = (name, scope) => element('th', { scope }, name.startsWith('(')
    ? element('span', {}, name)
    : element('button', { className: name === group ? 'chosen' : '', onclick: () => select(name) }, name));

  const rows = sources.map(source => {
    const row = element('tr', {}, heading(source, 'row'));
    let next = 0;
    const skipTo = index => {
      for (; next < index; next += row.lastChild.colSpan) row.append(element('td', { colSpan: Math.min(index - next, 1000) }));
    };
    for (const cell of bySource.get(source).sort((a, b) => column.get(a.to) - column.get(b.to))) {
      skipTo(column.get(cell.to));
      const show = () => document.getElementById('cell').textContent = describe(cell);
      const properties = { className: cell.state, title: describe(cell), tabIndex: 0, onmouseenter: show, onfocus: show };
      row.append(element('td', properties, hasRoom ? cell.traffic : ''));
      next++;
    }
    skipTo(destinations.length);
    return row;
  });
  const head = element('tr', {}, element('th', {}, 'from ↓  to →'), ...destinations.map(name => heading(name, 'col')));
  document.getElementById('matrix').replaceChildren(cells.length === 0
    ? element('p', {}, 'No flow matches.')
    : element('table', { className: hasRoom ? 'roomy' : 'dense' }, element('thead', {}, head), element('tbody', {}, ...rows)));
}
