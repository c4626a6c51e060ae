% Reads an inventory in JSON, and writes an order for what is running out.
:- use_module(library(http/json)).
:- initialization(main, main).

load(File, Json) :-
    setup_call_cleanup(open(File, read, In, [encoding(utf8)]), json_read(In, Json), close(In)).

at([], Value, Value).
at([Key|Keys], json(Pairs), Value) :- memberchk(Key=Inner, Pairs), at(Keys, Inner, Value).
at([*|Keys], List, Value) :- is_list(List), member(Inner, List), at(Keys, Inner, Value).

needed(json(Item), json([sku=Sku, amount=Amount, urgent= @(Urgent), supplier=Supplier])) :-
    option(discontinued(@(false)), Item, @(false)),
    option(sku(Sku), Item),
    option(stock(Stock), Item),
    option(minimum(Minimum), Item, 10),
    Stock < Minimum,
    Amount is 2 * Minimum - Stock,
    ( Stock =:= 0 -> Urgent = true ; Urgent = false ),
    option(supplier(Supplier), Item, @(null)).

main :-
    load('inventory.json', Json),
    at([shop, name], Json, Shop),
    setof(Tag, at([items, *, tags, *], Json, Tag), Tags),
    at([items], Json, Items),
    convlist(needed, Items, Order),
    json_write(current_output, json([shop=Shop, tags=Tags, order=Order])),
    nl,
    Order = [First|_],
    atom_json_term(Atom, First, [as(atom), width(0)]),
    writeln(Atom),
    catch(atom_json_term('{"a": [1, }', _, []), error(syntax_error(_), _), writeln(malformed)).
