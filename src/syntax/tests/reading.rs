use super::*;
use crate::term::Number;

#[test]
fn priorities_and_signs_decide_the_shape() {
    Bench::new(&dialect::DEFAULT).check_shapes(&[
        ("a - b - c * d", "-(-(a,b),*(c,d))"),
        ("- a ** b ** c", "**(-(a),**(b,c))"),
        ("[-1, - 1, 3 -1, 3 - -1, -(1), -2 ** 2]", "[-1,-(1),-(3,1),-(3,-1),-(1),**(-2,2)]"),
        ("f(not(a, b), not (a, b), a -(b))", "f(not(a,b),not(','(a,b)),-(a,b))"),
        ("f(+, - = x, [-|-], - - a)", "f(+,=(-,x),[-|-],-(-(a)))"),
        ("f(a.b.[], [a,..b], [a, ..[b]], [a, .., b])", "f([a,b],[a|b],[a,b],[a, ..,b])"),
        ("f(a :- b, (c | d), [ ], { }, {a})", "f(:-(a,b),;(c,d),[],{},{}(a))"),
        ("2 ^ - a * b", "*(^(2,-(a)),b)"),
    ]);
}

#[test]
fn library_operators_give_way() {
    let mut bench = Bench::new(&dialect::DEFAULT);
    bench.check_shapes(&[
        ("dynamic - x", "-(dynamic,x)"),
        ("mode -1", "-(mode,1)"),
        ("a = dynamic", "=(a,dynamic)"),
        ("initialization :- not rem, - div * 2", ":-(initialization,','(not(rem),*(-(div),2)))"),
        ("dynamic div/2, mode/1", "dynamic(','(/(div,2),/(mode,1)))"),
    ]);
    bench.declare(200, "xf", &["div"]);
    bench.check_shapes(&[("a div", "div(a)")]);
    let minus = bench.store.atoms.intern("-");
    assert_eq!(bench.operators.define(minus, 200, OperatorKind::Xf), Err(crate::syntax::operators::PostfixConflict));
}

#[test]
fn comma_and_semicolon_can_be_redeclared() {
    let mut bench = Bench::new(&dialect::CLASSIC);
    bench.declare(900, "xfy", &[";", "do"]);
    bench.declare(800, "xfy", &[","]);
    bench.declare(850, "fx", &["var"]);
    bench.declare(900, "fy", &["begin"]);
    bench.declare(899, "yf", &["end", "!"]);
    bench.check_shapes(&[
        ("var i,j; begin f(i, j); i do begin j end end", ";(var(','(i,j)),begin(;(f(i,j),do(i,begin(end(end(j)))))))"),
        ("3!!", "!(!(3))"),
    ]);
}

#[test]
fn literals() {
    Bench::new(&dialect::DEFAULT).check_shapes(&[
        ("[0'a, 0''', 0'\\n, 0'., -0x10, 0o17, 0b11, 007, 1e2, 2.5E-1]", "[97,39,10,46,-16,15,3,7,100.0,0.25]"),
        ("0xFFFFFFFFFFFFFFFFFF", "4722366482869645213695"),
        (r#""\101\7\x41\b\u20ac\e""\q""#, "[65,7,65,98,8364,27,34,113]"),
        ("'a\\\nb'/* * */ = größe\u{a0}% c\r+ $a", "=(ab,+(größe,'$a'))"),
    ]);
    let mut classic = Bench::new(&dialect::CLASSIC);
    classic.check_shapes(&[(r"'\e\x41'", "ex41"), ("-2147483648", "-2147483648")]);
    assert!(!classic.reader.converted_integer());
    classic.check_shapes(&[("2147483648", "2147483648.0")]);
    assert!(classic.reader.converted_integer());
    assert_eq!(parse_number(" -0x1F", &dialect::DEFAULT), Some(Number::Integer(-31)));
    for text in ["", "-", "- 1", "1 ", "3x", "1.", "1e999", "--1"] {
        assert_eq!(parse_number(text, &dialect::DEFAULT), None, "{text}");
    }
}

#[test]
fn an_error_has_a_number_and_a_place_and_costs_one_clause() {
    let check = |policies, clause: &str, number, offset| {
        let mut bench = Bench::new(policies);
        let top = bench.store.top();
        let Reading::Error { error, consumed } = bench.read(&format!("{clause}\nnext.\n"), false) else {
            panic!("{clause}")
        };
        assert_eq!((error.number.value(), error.offset, consumed), (number, offset, clause.len() + 1), "{clause}");
        assert_eq!(bench.store.top(), top);
    };
    for (clause, number, offset) in [
        ("p(f(a) b, 'c. d').", 19, 7),
        ("a 'is' b.", 19, 2),
        ("p(1 + ).", 21, 6),
        ("a * * b.", 21, 4),
        (".", 21, 0),
        ("p((a).", 7, 5),
        ("p([a)).", 9, 4),
        ("a = b = c.", 24, 6),
        ("[a|b, c].", 5, 4),
        ("p('abc), nl. % remark", 20, 2),
        ("p('a\nb').", 20, 2),
        ("p(‘a’).", 33, 2),
        ("p(1e999).", 22, 2),
        (r"p('\xD800\').", 6, 2),
    ] {
        check(&dialect::DEFAULT, clause, number, offset);
    }
    check(&dialect::CLASSIC, "p(a :- b).", 24, 4);
    check(&dialect::CLASSIC, "p(0x1F).", 19, 3);
    check(&dialect::CLASSIC, &format!("p({}a).", "a,".repeat(127)), 4, 257);
    for (text, number) in [("/* open", 12), ("a :- b\n", 15)] {
        let reading = Bench::new(&dialect::DEFAULT).read(text, true);
        assert!(matches!(reading, Reading::Error { error, consumed: 7 } if error.number.value() == number), "{text}");
    }
}

#[test]
fn variables_are_listed_with_their_occurrences() {
    let mut bench = Bench::new(&dialect::DEFAULT);
    bench.term("f(B, _, Ä, B, _A, _)");
    let counts: Vec<_> = bench.reader.variables().map(|(name, _, count)| (name, count)).collect();
    assert_eq!(counts, [("B", 2), ("Ä", 1), ("_A", 1)]);
    let many: String = (0..200_000).map(|index| format!("V{},", index % 100_000)).collect();
    bench.term(&format!("[{many}a]"));
    assert_eq!(bench.reader.variables().filter(|&(_, _, count)| count == 2).count(), 100_000);
}

#[test]
fn a_clause_is_read_as_soon_as_its_end_has_arrived() {
    let part = "'a. \\x41\\''ä', \"b. \", 0'., 0''', 1.5e+3, /* . */ =.. , a.b, % c. \n größe, ";
    for (last, is_sound) in [("z", true), ("y z", false)] {
        let text = format!("[{}{last}].\n", part.repeat(20));
        let mut bench = Bench::new(&dialect::DEFAULT);
        for (end, _) in text.char_indices() {
            assert!(matches!(bench.read(&text[..end], false), Reading::NeedMore), "{}", &text[..end]);
        }
        match bench.read(&text, false) {
            Reading::Term { consumed, .. } if is_sound => assert_eq!(consumed, text.len()),
            Reading::Error { consumed, .. } if !is_sound => assert_eq!(consumed, text.len()),
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_reader_can_give_up_on_a_long_clause() {
    let mut bench = Bench::new(&dialect::DEFAULT);
    assert!(matches!(bench.read(&"a,".repeat(600), false), Reading::NeedMore));
    assert!(matches!(bench.read(&format!("b. {}", "c,".repeat(700)), false), Reading::Term { consumed: 3, .. }));
}

#[test]
fn completeness_for_the_line_editor() {
    for text in ["", "a.", "a. b. % c", "a('b).\n"] {
        assert!(clause_is_complete(text, &dialect::DEFAULT), "{text}");
    }
    for text in ["a", "a. b", "a =..", "X = 0'.", "a. /* b."] {
        assert!(!clause_is_complete(text, &dialect::DEFAULT), "{text}");
    }
}

#[test]
fn any_text_is_read_to_its_end() {
    let pieces: Vec<_> = r#"a X 0 1 e x ' " \ . .. , | ( ) [ ] { } - * / % ä ‘ ; :- dynamic u"#.split(' ').collect();
    let mut random = fastrand::Rng::with_seed(3);
    for policies in [&dialect::DEFAULT, &dialect::CLASSIC] {
        let mut bench = Bench::new(policies);
        for _ in 0..30_000 {
            let piece =
                |_| random.choice(pieces.iter().chain(&[" ", "\n", ". "]).copied().collect::<Vec<_>>()).unwrap();
            let text: String = (0..10).map(piece).collect();
            let mut rest = text.as_str();
            while let Reading::Term { consumed, .. } | Reading::Error { consumed, .. } = bench.read(rest, true) {
                assert!(consumed > 0, "{text}");
                rest = &rest[consumed..];
            }
        }
    }
}
