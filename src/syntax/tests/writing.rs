use super::*;
use crate::term::atoms;

#[test]
fn hu_style() {
    let mut bench = Bench::new(&dialect::DEFAULT);
    bench.check(
        &bench.quoted(Style::Hu),
        &[
            ("f(a,[b,c|d],{a,b},(a:-b))", "f(a, [b, c | d], {a, b}, (a :- b))"),
            ("a;1-(2-3),1-(-1)", "a; 1 - (2 - 3), 1 - -1"),
            ("[-(1),-a,-(2+3),-(-1),dynamic-x]", "[- 1, - a, - (2 + 3), - -1, dynamic - x]"),
            ("[[104,39,127],[1,104],[104|a]]", r#"["h\'\177", [1, 104], [104 | a]]"#),
            (
                "[1.5,0.00001,0.0,-1e100,0.30000000000000004]",
                "[0.15e+01, 0.1e-04, 0.0, -0.1e+101, 0.30000000000000004e+00]",
            ),
            (
                r#"[',','|','','.','a"\n\1',;,!,[],{},$a,'/*']"#,
                r#"[',', '|', '', '.', 'a\"\n\001', ;, !, [], {}, $a, '/*']"#,
            ),
        ],
    );
    bench.check(&WriteOptions::new(&dialect::DEFAULT), &[("'A b' + (is)/2", "A b + is / 2")]);
    bench.check(
        &WriteOptions::display(&dialect::DEFAULT),
        &[("[1+2,'A']", "'.'(+(1, 2), '.'('A', []))"), ("[65,66,1,104,105]", "'.'(65, '.'(66, '.'(1, \"hi\")))")],
    );
    let mut classic = Bench::new(&dialect::CLASSIC);
    classic.check(&classic.quoted(Style::Hu), &[("0.30000000000000004", "0.3e+00")]);
}

#[test]
fn iso_style() {
    let mut bench = Bench::new(&dialect::DEFAULT);
    let options = WriteOptions { number_vars: true, ..bench.quoted(Style::Iso) };
    for text in [
        "[- 1,- - 1,- -1,-a,- -a,- (-),\\+a,\\+ (a,b),1- -1,1- - 1,(-)-(-),-[a],- {a},-1^2,(- 1)^2]",
        "[1 mod 2,(a,b)mod(c,d),a mod (b+c),[a]mod[b],'A'mod'B',a=(mod),@@ = @@,f(:-),(a:-b,c;d->e)]",
        "[1.0e+100,1.0e+15,100000000000000.0,0.0001,1.0e-5,123.456,-0.0,100.0]",
        r#"'a\'b"c\x1B\\a'"#,
    ] {
        bench.check(&options, &[(text, text)]);
    }
    bench.check(&options, &[("f('$VAR'(1), '$VAR'(27), '$VAR'(a), \"hi\")", "f(B,B1,'$VAR'(a),[104,105])")]);
    bench.check(
        &WriteOptions { max_depth: Some(3), ..options },
        &[("[a,b,c,d]", "[a,b|...]"), ("f(g(h(i(j))),[1,2,3],a+b+c+d+e)", "f(g(h(...)),[1|...],... + ... + e)")],
    );
}

#[test]
fn clauses_are_laid_out_with_named_variables() {
    for (policies, source, expected) in [
        (&dialect::DEFAULT, "p(A,_) :- q(A,B,C,D), (B;C), D", "p(X, _) :-\n  q(X, Y, Z, X1),\n  (Y; Z),\n  X1.\n"),
        (&dialect::CLASSIC, "p(A,_) :- q(A), #", "p(_0, _1) :-\n  q(_0),\n  # .\n"),
        (&dialect::DEFAULT, "'A'(B) :- true", "'A'(_).\n"),
    ] {
        let (mut bench, mut out) = (Bench::new(policies), String::new());
        let clause = bench.term(source);
        write_clause(&mut out, &bench.store, &bench.operators, clause, &WriteOptions::new(policies)).unwrap();
        assert_eq!(out, expected);
    }
}

#[test]
fn cyclic_terms_are_refused_or_cut_short() {
    let mut bench = Bench::new(&dialect::DEFAULT);
    for source in ["f(X, X, X)", "[97|X]", "[X]", "X + 1", "- X"] {
        let term = bench.term(source);
        bench.store.bind(bench.reader.variables().next().unwrap().1, term);
        for options in [WriteOptions::new(&dialect::DEFAULT), WriteOptions::display(&dialect::DEFAULT)] {
            let mut out = String::from("kept");
            assert_eq!(write_term(&mut out, &bench.store, &bench.operators, term, &options), Err(Unwritten::Cyclic));
            assert_eq!(write_clause(&mut out, &bench.store, &bench.operators, term, &options), Err(Unwritten::Cyclic));
            assert_eq!(out, "kept");
            let short = bench.text(term, &WriteOptions { max_depth: Some(30), ..options });
            assert!(short.contains("...") && short.len() < 4000, "{short}");
        }
    }
}

#[test]
fn max_depth_bounds_wide_terms_and_long_atoms() {
    let mut bench = Bench::new(&dialect::DEFAULT);
    let long = bench.store.atom(&"ä".repeat(100_000));
    let wide = bench.store.compound(atoms::CALL, &[Term::small(1); 60_000]);
    for term in [long, wide, bench.store.codes(&"a".repeat(100_000))] {
        let short = bench.text(term, &WriteOptions { max_depth: Some(10), ..WriteOptions::new(&dialect::DEFAULT) });
        assert!(short.contains("...") && short.len() < 2000, "{short}");
    }
}

#[test]
fn nesting_is_bounded_only_by_memory() {
    let mut bench = Bench::new(&dialect::DEFAULT);
    for (before, after) in [("f(", ", b)"), ("[", "]"), ("{", "}"), ("- ", ""), ("", " + b"), ("b, ", "")] {
        let text = format!("{}a{}", before.repeat(1_000_000), after.repeat(1_000_000));
        let term = bench.term(&text);
        assert!(bench.text(term, &bench.quoted(Style::Hu)) == text, "{before}a{after}");
    }
}
