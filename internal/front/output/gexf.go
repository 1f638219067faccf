package output

import (
	"encoding/xml"
	"slices"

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
	g.add("  <meta><creator>kdelta</creator></meta>\n", "  <graph")
	g.attribute("defaultedgetype", g.edgeType())
	if g.timed {
		g.attribute("mode", "dynamic")
		g.attribute("timeformat", timeFormat)
	}
	g.add(">\n")
	g.declareGEXFAttributes()
	g.add("    <nodes>\n")
	labelAt := slices.Index(g.facts.Columns, g.facts.Label)
	err = g.eachNode(func(node graphNode, facts []string) {
		label := node.id
		if labelAt >= 0 && facts[labelAt] != "" {
			label = facts[labelAt]
		}
		g.add("      <node")
		g.attribute("id", node.id)
		g.attribute("label", label)
		if g.timed {
			lifetime(node.life.From, node.life.To)
		}
		g.endNode(facts, "<attvalues>", `<attvalue for="`, `" value="`, `"/>`, "</attvalues>")
	})
	if err != nil {
		return err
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

func (g *graph) declareGEXFAttributes() {
	declare := func(key, title, kind string) {
		g.add("      <attribute")
		g.attribute("id", key)
		g.attribute("title", title)
		g.attribute("type", kind)
		g.add("/>\n")
	}
	if len(g.facts.Columns) > 0 {
		g.add(`    <attributes class="node" mode="static">`, "\n")
		for i, name := range g.facts.Columns {
			declare(factKey(i), name, "string")
		}
		g.add("    </attributes>\n")
	}
	g.add(`    <attributes class="edge" mode="static">`, "\n")
	for i, column := range g.table.Columns[firstAttribute:] {
		declare(attributeKey(i), column.Name, g.attributeType(column.Kind))
	}
	g.add("    </attributes>\n")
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
