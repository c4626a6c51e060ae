% Groups a table of sales with bagof and setof, with free and with quantified variables.
% size 4000, repeats 20, answer groups(185,211,1611)

:- dynamic(sale/4).

prepare(Size) :-
    between(1, Size, Number),
    Hash is Number * Number * 7919 mod 100003,
    Customer is Hash mod 211,
    Product is Hash mod 37,
    Region is Hash mod 5 + 1,
    Amount is Hash mod 97 + 1,
    arg(Region, regions(north, east, south, west, centre), Name),
    assertz(sale(customer(Customer), Product, Name, Amount)),
    fail.
prepare(_).

benchmark(_, groups(Pairs, Baskets, Best)) :-
    findall(Total, revenue(_, _, Total), Totals),
    length(Totals, Pairs),
    setof(Basket, Customer^basket(Customer, Basket), Distinct),
    length(Distinct, Baskets),
    setof(Total-Customer, spending(Customer, Total), Ranking),
    last(Ranking, Best-_).

revenue(Region, Product, Total) :-
    bagof(Amount, Customer^sale(Customer, Product, Region, Amount), Amounts),
    sum_list(Amounts, Total).

basket(Customer, Products) :- setof(Product, Region^Amount^sale(Customer, Product, Region, Amount), Products).

spending(Customer, Total) :-
    bagof(Amount, Product^Region^sale(Customer, Product, Region, Amount), Amounts),
    sum_list(Amounts, Total).
