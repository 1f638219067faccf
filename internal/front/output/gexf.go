package output

import (
	"encoding/xml"

	"github.com/kdelta-db/kdelta/index"
)

// writeGEXF writes GEXF 1.2, the last version that every NetworkX reads. Where edges have times the graph
// is dynamic: an edge lives for its instant, and a node from its first edge to its last.
func writeGEXF(out *sink, t *Table) error {
	g, err := newGraph(out, t)
	if err != nil {
		return err
	}
	timeFormat, clock := g.timeline()
	lifetime := func(from, to index.Time) {
		g.buf = clock.AppendTime(append(g.buf, ` start="`...), from)
		g.buf = clock.AppendTime(append(g.buf, `" end="`...), to)
		g.add(`"`)
	}

	g.add(xml.Header, `<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">`, "\n")
	g.add("  <meta><creator>kdelta</creator></meta>\n", `  <graph defaultedgetype="undirected"`)
	if g.timed {
		g.attribute("mode", "dynamic")
		g.attribute("timeformat", timeFormat)
	}
	g.add(">\n", `    <attributes class="edge" mode="static">`, "\n")
	for i, column := range t.Columns[firstAttribute:] {
		g.add("      <attribute")
		g.attribute("id", attributeKey(i))
		g.attribute("title", column.Name)
		g.attribute("type", g.attributeType(column.Kind))
		g.add("/>\n")
	}
	g.add("    </attributes>\n    <nodes>\n")
	for _, node := range g.nodes {
		g.add("      <node")
		g.attribute("id", node.id)
		g.attribute("label", node.id)
		if g.timed {
			lifetime(node.life.From, node.life.To)
		}
		g.add("/>\n")
		if err := g.spill(); err != nil {
			return err
		}
	}
	g.add("    </nodes>\n    <edges>\n")
	err = g.edges("      ", func(row []Value) error {
		if g.timed {
			lifetime(row[timeColumn].time(), row[timeColumn].time())
		}
		g.add("><attvalues>")
		err := g.values(row, `<attvalue for="`, `" value="`, `"/>`)
		g.add("</attvalues></edge>\n")
		return err
	})
	g.add("    </edges>\n  </graph>\n</gexf>\n")
	return err
}

// timeline returns the time format and the clock that writes in it: dates wherever all times have one,
// however they were ingested. The format is "date" because NetworkX fails on "dateTime", while Gephi reads
// the time of day under either.
func (g *graph) timeline() (format string, clock index.Clock) {
	clock = g.table.Clock
	clock.Dates = clock.Unit != index.Step
	for _, node := range g.nodes {
		_, from := clock.Date(node.life.From)
		_, to := clock.Date(node.life.To)
		clock.Dates = clock.Dates && from && to
	}
	if clock.Dates {
		return "date", clock
	}
	return "double", clock
}
