package output

import "encoding/xml"

func writeGraphML(out *sink, t *Table) error {
	g, err := newGraph(out, t)
	if err != nil {
		return err
	}
	g.add(xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	for i, column := range t.Columns[firstAttribute:] {
		g.add(`  <key for="edge"`)
		g.attribute("id", attributeKey(i))
		g.attribute("attr.name", column.Name)
		g.attribute("attr.type", g.attributeType(column.Kind))
		g.add("/>\n")
	}
	g.add(`  <graph edgedefault="undirected">`, "\n")
	for _, node := range g.nodes {
		g.add("    <node")
		g.attribute("id", node.id)
		g.add("/>\n")
		if err := g.spill(); err != nil {
			return err
		}
	}
	err = g.edges("    ", func(row []Value) error {
		g.add(">")
		err := g.values(row, `<data key="`, `">`, "</data>")
		g.add("</edge>\n")
		return err
	})
	g.add("  </graph>\n</graphml>\n")
	return err
}
