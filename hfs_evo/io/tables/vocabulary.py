"""The words by which planners head their columns, in the languages that we know of."""

# The first role that one of a heading's words has is the heading's role.
ROLES = {
    "due": """due duedate deadline deadlines dd termin liefertermin lieferdatum fällig fälligkeit
        fälligkeitsdatum endtermin frist échéance délai entrega vencimiento vencimento prazo plazo
        scadenza consegna teslim leverdatum förfallodatum срок
        交期 交货期 交货日期 截止 納期 납기""",
    "release": """release released releasedate ready arrival available availability earliest start
        freigabe freigabedatum starttermin frühester disponibilité disponible liberación liberação
        llegada chegada rilascio başlangıç geliş dostępność поступление 释放 到达 投入""",
    "quantity": """quantity quantities qty qnty quant count pcs pieces units amount demand lotsize
        batchsize menge anzahl stück stückzahl stk losgröße quantité qté cantidad cant unidades
        piezas quantidade qtd qtde quantità qta pezzi miktar miktarı adet adedi sayısı ilość liczba
        sztuk aantal antal množství počet määrä количество 数量 批量 台数 个数 수량""",
    "weight": """weight weights priority prio importance penalty gewicht gewichtung priorität poids
        priorité peso prioridad prioridade priorità ağırlık öncelik waga priorytet prioriteit вес
        приоритет 权重 优先级 重み 優先度""",
    "family": """family families group familie produktfamilie gruppe rüstgruppe rüstfamilie famille
        groupe familia grupo famiglia gruppo aile ailesi grup grubu rodzina grupa семейство группа
        产品族 族 系列""",
    "note": """note notes comment comments remark remarks description desc info customer client
        status price cost costs value revenue profit margin colour color material type category
        class size length width height thickness diameter kg mm cm eur usd owner planner operator
        week year month shift rev revision drawing sequence seq position rank
        bemerkung bemerkungen kommentar notiz hinweis beschreibung kunde preis kosten farbe typ
        woche kw remarque remarques commentaire commentaires prix coût couleur nota notas comentario
        comentarios observaciones observações obs descripción descrição cliente precio preço costo
        custo cor prezzo colore not notlar açıklama müşteri fiyat renk uwagi opis klient cena
        opmerking klant примечание комментарий клиент цена 备注 客户 价格 说明 備考""",
    "setup": """setup setups changeover changeovers sdst rüsten rüstzeit rüstzeiten rüstmatrix
        umrüstzeit umrüstzeiten umrüsten réglage réglages changement changements cambio
        cambios troca
        trocas attrezzaggio ayar przezbrojenie
        przezbrojenia omsteltijd omsteltijden ställtid
        переналадка переналадки наладка 换模 换型 换线 切换 调整 段取り 段取""",
    "total": """total totals subtotal sum average avg mean summe gesamt gesamtzeit gesamtsumme
        zwischensumme insgesamt mittelwert durchschnitt somme totaux moyenne suma totales promedio
        soma totale somma toplam ortalama razem łącznie totaal summa totalt celkem yhteensä итого
        всего сумма 合计 总计 小计 平均 合計 합계""",
    "machines": """machines mcs capacity parallel workstations resources maschinen maschinenanzahl
        maschinenzahl kapazität máquinas macchine makineler maszyny maszyn maskiner stroje станки
        станков машин 机器数 设备数 機械数""",
    "time": """time times duration durations processing run runtime cycle pt ptime proc zeit zeiten
        dauer bearbeitungszeit bearbeitungszeiten temps durée durées tiempo tiempos duración tempo
        tempos tempi duração durata süre süresi süreler süreleri czas czasy tijd duur tid aika doba
        время длительность 时间 工时 時間 시간""",
    "machine": """machine mc resource equipment maschine anlage máquina macchina makine makina
        tezgah maszyna maskin stroj kone станок машина 机器 设备 机床 機械 설비""",
    "stage": """stage stages station stations workstation workcenter workcentre center centre
        process operation operations op step department phase stufe arbeitsgang arbeitsplatz vorgang
        schritt prozess étape poste etapa estación estação estágio proceso processo operación
        operação fase stadio operazione aşama istasyon işlem operasyon etap operacja stanowisko
        bewerking vaihe этап стадия операция 工序 阶段 工位 工程 공정""",
    "job": """job jobs order orders workorder wo po mo product products part parts item items sku
        lot batch task tasks article model piece project auftrag aufträge auftragsnummer auftragsnr
        artikel artikelnummer produkt teil los commande tâche produit ordre travail pedido orden
        trabajo tarea producto pieza lote ordem tarefa produto peça ordine commessa lavoro prodotto
        articolo iş işler sipariş ürün parça zadanie zlecenie zamówienie wyrób opdracht taak jobb
        zakázka úloha tilaus työ заказ работа задание изделие деталь 工件 订单 作业 任务 产品 工单
        ジョブ 製品 注文 작업""",
    "from": "from previous prev predecessor before von vorgänger desde anterior da önceki от 从",
    "to": "to next successor after nach nachfolger vers hasta para siguiente sonraki 到",
    "index": """no nr num number id name names code ref reference index idx pos row n nummer
        bezeichnung nom numéro nombre número código nome codice adı ad kodu sıra numarası lp nazwa
        naam номер 编号 序号 名称 番号 号""",
}
# These decide a heading's role even beside words that we do not know.
DECISIVE = """due deadline liefertermin échéance qty quantity quantité cantidad quantidade menge
    notes comment comments remarks price cost customer description"""
FILLERS = """of the per in for by and unit each date dates day work grand overall all de du des d di
    del la le pro der datum fecha data tarihi tarih işleme procesamiento processamento traitement
    matrix table sheet 加工 日期"""
PHRASES = {
    "due": """delivery date, delivery, ship date, ship by, need by, needed by, required by, required
        date, promised, promise date, promised date, finish by, finish date, end date, target date,
        date de livraison, livraison, date limite, fecha límite""",
    "quantity": "lot size, batch size, order size, no of units, number of parts, кол во",
    "release": "not before, available from, ready by, ready at",
    "setup": "set up, set up time, change over",
    "machines": "machine s, m c",
    "note": "order date, date, lead time, unit, uom",
    "stage": "machine group, machine type, resource group",
}
INITIAL = """initial start first idle empty none clean cold init anfang erstrüstung inicial iniziale
    başlangıç ilk początkowe 初始"""
UNITS = {
    "seconds": "s sec secs second seconds sek sekunden secondes segundos seg sn saniye сек 秒",
    "minutes": "min mins minute minutes minuten minutos minuti dk dakika minuty мин 分钟 分",
    "hours": "h hr hrs hour hours std stunden heures horas ore saat godz час 小时",
    "days": "d days tage jours días giorni gün dni 天",
}
# Common work on a shop floor, which tells stages from jobs.
PROCESSES = """cut cutting saw sawing weld welding paint painting drill drilling mill milling turn
    turning grind grinding bend bending punch punching press pressing assembly assemble pack packing
    packaging polish polishing coat coating dry drying mix mixing fill filling print printing wash
    washing sand
    sanding test testing inspect inspection finish finishing laser lathe oven sew sewing
    sägen schneiden bohren fräsen drehen schweißen lackieren montage découpe pliage soudure peinture
    corte soldadura solda pintura kesim büküm kaynak boya montaj taglio cięcie spawanie"""
