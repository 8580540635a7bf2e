// A unit as factors with powers. js-quantities knows what each symbol is, but reads neither brackets nor m s^-1.

Unit = _ @Product _

Product = head:(Factor / &Over { return { symbol: "1", power: 1 }; }) tail:(@Link @Factor)* { return [["*", head], ...tail]; }

Link = _ Over _ { return "/"; } / _ ([*·⋅×.] / "-" &[A-Za-z] / "\\cdot") _ { return "*"; } / _ { return "*"; }
Over = "/" / "per "

Factor = base:(symbol:Symbol { return { symbol }; } / [({] _ group:Product _ [)}] { return { group }; }) power:Power? { return { ...base, power: power ?? 1 }; }

Symbol = !"per " @$("Δ"? ("°" _ [CFK] ![a-z] / "deg"i ("ree" "s"?)? " " ("C"i "elsius"? / "F"i "ahrenheit"?) ![a-z] / [A-Za-zµμΩÅ°%$]+) / "1" ![0-9])

Power = _ ("^" / "**") _ @([({] @Whole [)}] / Whole) / Whole / " squared" { return 2; } / " cubed" { return 3; }
Whole = text:$([-+]? [0-9]|1..2|) { return Number(text); }

_ = " "*
