package literature

import (
	"math"
	"slices"
)

// cournot is an oligopoly with isoelastic demand: Murphy, Sherali and Soyster (1982) for
// five firms, and Harker (1988) for ten.
func cournot(name string, cost, beta []float64, scale, gamma, start float64) Problem {
	return nonnegative(name, constant(len(cost), start), func(f, q []float64) {
		total := sum(len(q), func(i int) float64 { return q[i] })
		price := math.Pow(5000/total, 1/gamma)
		for i, own := range q {
			f[i] = cost[i] + math.Pow(scale*own, 1/beta[i]) - price + own*price/(gamma*total)
		}
	})
}

// bertrand is price competition for buyers who choose by a logit, after Choi, DeSarbo and
// Harker, "Product positioning under price competition" (1990), on invented data.
func bertrand(brands int) Problem {
	const buyers = 30
	draw := uniform(3)
	cost, thrift, taste := draw(brands, 0.1, 0.8), draw(buyers, 3, 15), draw(buyers*brands, 2, 8)
	p := nonnegative("bertrand", tabulate(brands, func(j int) float64 { return cost[j] + 0.01 }), func(f, price []float64) {
		clear(f)
		for i, w := range thrift {
			appeal := tabulate(brands, func(j int) float64 { return math.Exp(taste[i*brands+j] - w*price[j]) })
			total := 1 + sum(brands, func(j int) float64 { return appeal[j] })
			for j, a := range appeal {
				f[j] -= a / total * (1 - w*(price[j]-cost[j])*(1-a/total))
			}
		}
	})
	p.Lower = cost
	return p
}

// mathiesen (1987) is a Walrasian equilibrium of one activity and three goods. No price is
// fixed, so the solutions form a ray.
func mathiesen() Problem {
	return nonnegative("mathiesen", constant(4, 1), func(f, x []float64) {
		income := 5*x[2] + 3*x[3]
		f[0], f[1], f[2], f[3] = x[2]+x[3]-x[1], x[0]-0.9*income/x[1], 5-x[0]-0.1*income/x[2], 3-x[0]
	})
}

// scarf (1960) is the exchange economy whose prices circle for ever under tatonnement.
func scarf() Problem {
	p := nonnegative("scarf", []float64{1, 0.2, 3}, func(f, p []float64) {
		for i := range f {
			next, previous := p[(i+1)%3], p[(i+2)%3]
			f[i] = 1 - p[i]/(p[i]+next) - previous/(previous+p[i])
		}
	})
	p.Lower[0], p.Upper = 1, []float64{1, math.Inf(1), math.Inf(1)}
	return p
}

// shovenWhalley (1984) has two goods, capital, and labour as numeraire. The unknowns are
// two outputs, two prices and the rent.
func shovenWhalley() Problem {
	scale, delta, sigma := []float64{1.5, 2}, []float64{0.6, 0.7}, []float64{2, 0.5}
	share, mu := [][]float64{{0.5, 0.5}, {0.3, 0.7}}, []float64{1.5, 0.75}
	return nonnegative("shoven-whalley", constant(5, 1), func(f, x []float64) {
		price, rent := x[2:4], x[4]
		f[4] = 25
		for g, s := range sigma {
			cost := math.Pow(math.Pow(delta[g], s)+math.Pow(1-delta[g], s)*math.Pow(rent, 1-s), 1/(1-s)) / scale[g]
			f[g], f[2+g] = cost-price[g], x[g]
			f[4] -= x[g] * math.Pow((1-delta[g])*scale[g]*cost/rent, s) / scale[g]
			for h, income := range []float64{25 * rent, 60} {
				f[2+g] -= cesDemand(share[h], price, mu[h], income, g)
			}
		}
	})
}

func cesDemand(share, price []float64, elasticity, income float64, good int) float64 {
	index := sum(len(share), func(k int) float64 { return share[k] * math.Pow(price[k], 1-elasticity) })
	return share[good] * income / (math.Pow(price[good], elasticity) * index)
}

// ActivityAnalysis is a Walrasian equilibrium with linear activities and four households,
// after Scarf and Hansen, "The Computation of Economic Equilibria" (1973), on invented
// data. The first price is the numeraire.
func ActivityAnalysis(seed uint64, goods, activities int) Problem {
	const households = 4
	draw, consumed := uniform(seed), goods/2
	share, owned, elasticity := draw(households*consumed, 0.1, 1), draw(households*goods, -5, 10), draw(households, 0.3, 2)
	for k, amount := range owned {
		owned[k] = max(amount, 0.01)
	}
	yield := draw(activities*goods, -1, 2)
	for a := range activities {
		column := yield[a*goods:][:goods]
		for g, amount := range column {
			column[g] = min(amount, 0)
		}
		column[goods-1] -= 0.2 // Nothing is made without the last good.
		column[a%(goods-1)] = draw(1, 1, 4)[0]
	}
	p := nonnegative("activity-analysis", slices.Concat(constant(goods, 1), make([]float64, activities)), func(f, x []float64) {
		clear(f)
		for k, amount := range yield {
			a, g := goods+k/goods, k%goods
			f[a] -= amount * x[g]
			f[g] += amount * x[a]
		}
		for h, e := range elasticity {
			income := sum(goods, func(g int) float64 { return owned[h*goods+g] * x[g] })
			for g := range goods {
				if f[g] += owned[h*goods+g]; g < consumed {
					f[g] -= cesDemand(share[h*consumed:][:consumed], x, e, income, g)
				}
			}
		}
	})
	p.Lower[0], p.Upper = 1, constant(goods+activities, math.Inf(1))
	p.Upper[0] = 1
	return p
}

// growth is the optimality conditions of Ramsey's model of saving (1928) on invented data,
// with consumption, investment, capital, and the prices of output and capital in each year.
func growth(years int) Problem {
	return nonnegative("growth", constant(5*years, 1), func(f, x []float64) {
		for t := range years {
			consumed, invested, next, price, worth := x[5*t], x[5*t+1], x[5*t+2], x[5*t+3], x[5*t+4]
			capital, technology := 3.0, 0.76*math.Pow(1.02, float64(t))
			if t > 0 {
				capital = x[5*t-3]
			}
			f[5*t] = price - math.Pow(0.95, float64(t))/consumed
			f[5*t+1] = price - worth
			f[5*t+2] = worth - 0.98*at(x, 5*t+9) - at(x, 5*t+8)*0.25*1.02*technology*math.Pow(next, -0.75)
			f[5*t+3] = technology*math.Pow(capital, 0.25) - consumed - invested
			f[5*t+4] = 0.98*capital + invested - next
		}
	})
}
